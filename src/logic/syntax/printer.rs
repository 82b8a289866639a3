//! Writes sentences with ASCII connectives. Brackets appear where the tree needs them, and around a conjunction
//! within a disjunction or an arrow within an arrow, where readers need them.

use crate::cnf::Lit;
use crate::logic::{Expr, Symbols};

impl Symbols {
    pub(crate) fn show(&self, expr: &Expr) -> String {
        let mut text = String::new();
        self.write(expr, &mut text);
        text
    }

    pub(crate) fn show_clause(&self, clause: &[Lit]) -> String {
        self.show(&Expr::any(clause.iter().copied().map(Expr::literal)))
    }

    /// The literal by name. The variables that an encoding added are `#1`, `#2` and so on, like no symbol.
    pub(crate) fn spell(&self, lit: Lit) -> String {
        let sign = if lit.is_positive() { "" } else { "~" };
        match lit.var().index().checked_sub(self.count()) {
            None => format!("{sign}{}", self.name(lit.var())),
            Some(helper) => format!("{sign}#{}", helper + 1),
        }
    }

    fn write(&self, expr: &Expr, text: &mut String) {
        let (prefix, separator) = match expr {
            Expr::Constant(value) => return text.push_str(&value.to_string()),
            Expr::Symbol(var) => return text.push_str(self.name(*var)),
            Expr::Not(_) => ("~", ""),
            Expr::And(_) => ("", " & "),
            Expr::Or(_) => ("", " | "),
            Expr::Implies(_) => ("", " -> "),
            Expr::Iff(_) => ("", " <-> "),
        };
        for (index, operand) in expr.operands().iter().enumerate() {
            *text += if index == 0 { prefix } else { separator };
            if looseness(operand) >= looseness(expr).max(1) {
                *text += "(";
                self.write(operand, text);
                *text += ")";
            } else {
                self.write(operand, text);
            }
        }
    }
}

fn looseness(expr: &Expr) -> u8 {
    match expr {
        Expr::Constant(_) | Expr::Symbol(_) | Expr::Not(_) => 0,
        Expr::And(_) | Expr::Or(_) => 1,
        Expr::Implies(_) | Expr::Iff(_) => 2,
    }
}
