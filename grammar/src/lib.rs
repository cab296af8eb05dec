//! The spec language of skewmon: text to a spanned syntax tree.
