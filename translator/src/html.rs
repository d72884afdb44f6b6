//! Text for pages. What comes from an input stays text.

/// Text as HTML. What reorders or hides text is spelt out.
pub(crate) fn text(plain: impl ToString) -> String {
    let mut html = String::new();
    for c in plain.to_string().chars() {
        match c {
            '&' => html += "&amp;",
            '<' => html += "&lt;",
            '>' => html += "&gt;",
            '"' => html += "&quot;",
            '\'' => html += "&#39;",
            '\0'..='\x1f' | '\x7f'..='\u{9f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
                html.extend(c.escape_unicode());
            }
            _ => html.push(c),
        }
    }
    html
}

/// The same, with what stands between backticks as code.
pub(crate) fn words(plain: impl ToString) -> String {
    let html = text(plain);
    let marked =
        |(index, part)| if index % 2 == 1 { format!("<code>{part}</code>") } else { String::from(part) };
    if html.matches('`').count() % 2 == 1 { html } else { html.split('`').enumerate().map(marked).collect() }
}
