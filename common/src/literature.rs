//! Published computer searches. They are shown as notes, and never decide a question.

use crate::Params;

const ORDER_TEN: &str = "Lam, Thiel and Swiercz, \"The non-existence of finite projective planes \
                         of order 10\", Canad. J. Math. 41 (1989)";

/// A note for parameters that only a published computer search excludes.
pub fn note(params: Params) -> Option<String> {
    let source = |p: Params| match (p.v(), p.k(), p.lambda()) {
        (22, 8, 4) => Some(
            "Bilous, Lam, Thiel, Li, van Rees, Radziszowski, Holzmann and Kharaghani, \"There is no \
             2-(22,8,4) block design\", J. Combin. Des. 15 (2007)",
        ),
        (46, 6, 1) => Some(
            "Houghten, Thiel, Janssen and Lam, \"There is no (46,6,1) block design\", \
             J. Combin. Des. 9 (2001)",
        ),
        (100, 10, 1) | (111, 11, 1) => Some(ORDER_TEN),
        _ => None,
    };
    let source = source(params).or_else(|| source(params.complement()?))?;
    Some(format!("a published computer search, not repeated here, excludes this design: {source}"))
}
