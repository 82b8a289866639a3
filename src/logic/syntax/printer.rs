//! Writes sentences with ASCII connectives. Brackets appear where the tree needs them, and around a conjunction
//! within a disjunction or an arrow within an arrow, where readers need them.

use crate::cnf::Lit;
use crate::logic::{Expr, Symbols};

impl Symbols {
    pub(crate) fn show(&self, expr: &Expr) -> String {
        let mut text = String::new();
        self.write(expr, u8::MAX, &mut text);
        text
    }

    pub(crate) fn show_clause(&self, clause: &[Lit]) -> String {
        self.show(&Expr::any(clause.iter().copied().map(Expr::literal)))
    }

    /// The literal by name. The variables that an encoding added are `#1`, `#2` and so on, like no symbol.
    pub(crate) fn show_literal(&self, lit: Lit) -> String {
        let sign = if lit.is_positive() { "" } else { "~" };
        match lit.var().index().checked_sub(self.count()) {
            None => format!("{sign}{}", self.name(lit.var())),
            Some(helper) => format!("{sign}#{}", helper + 1),
        }
    }

    /// Brackets a connective that binds at least as loosely as the one around it. A negation counts as `&` does.
    fn write(&self, expr: &Expr, outer_looseness: u8, text: &mut String) {
        let (separator, looseness) = match expr {
            Expr::Constant(value) => return text.push_str(&value.to_string()),
            Expr::Symbol(var) => return text.push_str(self.name(*var)),
            Expr::Not(operand) => {
                *text += "~";
                return self.write(operand, 1, text);
            }
            Expr::And(_) => (" & ", 1),
            Expr::Or(_) => (" | ", 1),
            Expr::Implies(_) => (" -> ", 2),
            Expr::Iff(_) => (" <-> ", 2),
        };
        let (open, close) = if looseness >= outer_looseness {
            ("(", ")")
        } else {
            ("", "")
        };
        for (index, operand) in expr.operands().iter().enumerate() {
            *text += if index == 0 { open } else { separator };
            self.write(operand, looseness, text);
        }
        *text += close;
    }
}
