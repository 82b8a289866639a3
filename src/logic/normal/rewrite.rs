//! The textbook's way to a normal form, one whole-sentence rewriting after another, for showing to a reader.

use super::{Distributor, NormalForm};
use crate::logic::expr::{Shape, Signed};
use crate::logic::{Expr, Symbols};

/// A step that adds more literals than this is more than anyone reads, and is left out.
const READABLE_GROWTH: usize = 100_000;

impl NormalForm {
    /// The steps that change something on the way from `expr` to `result`, which is [`NormalForm::of`] it.
    pub(crate) fn explain(self, expr: &Expr, result: &Expr, symbols: &Symbols) -> String {
        let is_readable = size_without_iff(expr) <= 2 * expr.size() + READABLE_GROWTH;
        let one_way = is_readable.then(|| without_iff(expr));
        let no_arrows = one_way.as_ref().map(without_implies);
        let literals = no_arrows
            .as_ref()
            .map(|expr| negations_inwards((expr, true)));
        let distribute = if self.sign() {
            "Distribute | over &"
        } else {
            "Distribute & over |"
        };
        let mut distributor = Distributor::new(READABLE_GROWTH);
        distributor.is_verbatim = true;
        let distributed = literals
            .as_ref()
            .and_then(|expr| distributor.clauses(expr, self.sign()).ok());
        let mut steps = vec![
            ("Start", Some(expr.clone())),
            ("Eliminate <->", one_way),
            ("Eliminate ->", no_arrows),
            ("Move ~ inwards", literals),
            (
                distribute,
                distributed.map(|clauses| self.sentence(clauses)),
            ),
            ("Simplify", Some(result.clone())),
        ];
        steps.dedup_by(|(_, later), (_, earlier)| later.is_some() && later == earlier);
        let shown = |expr: Option<Expr>| {
            expr.map_or("(too long to show)".to_owned(), |expr| symbols.show(&expr))
        };
        steps
            .into_iter()
            .map(|(action, expr)| format!("{action}:\n  {}\n", shown(expr)))
            .collect()
    }
}

fn size_without_iff(expr: &Expr) -> usize {
    let operands = expr
        .operands()
        .iter()
        .map(size_without_iff)
        .fold(1, usize::saturating_add);
    operands.saturating_mul(if matches!(expr, Expr::Iff(_)) { 2 } else { 1 })
}

fn without_iff(expr: &Expr) -> Expr {
    match expr.map_operands(without_iff) {
        Expr::Iff(sides) => {
            let [left, right] = *sides;
            Expr::all([left.clone().implies(right.clone()), right.implies(left)])
        }
        other => other,
    }
}

fn without_implies(expr: &Expr) -> Expr {
    match expr.map_operands(without_implies) {
        Expr::Implies(sides) => {
            let [antecedent, consequent] = *sides;
            flatly_joined([antecedent.negated(), consequent], false)
        }
        other => other,
    }
}

fn negations_inwards((expr, sign): Signed<'_>) -> Expr {
    match expr.shape(sign) {
        Shape::Literal(lit) => Expr::literal(lit),
        Shape::All(parts) => flatly_joined(parts.map(negations_inwards), true),
        Shape::Any(parts) => flatly_joined(parts.map(negations_inwards), false),
        Shape::Same(left, right) => negations_inwards((left, true)).iff(negations_inwards(right)),
    }
}

/// As [`Expr::join`], but an operand with the same connective gives its own operands instead.
fn flatly_joined(operands: impl IntoIterator<Item = Expr>, is_conjunction: bool) -> Expr {
    let spliced = operands
        .into_iter()
        .flat_map(|operand| match (operand, is_conjunction) {
            (Expr::And(inner), true) | (Expr::Or(inner), false) => inner,
            (other, _) => [other].into(),
        });
    Expr::join(spliced, is_conjunction)
}
