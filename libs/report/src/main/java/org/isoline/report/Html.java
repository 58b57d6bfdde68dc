package org.isoline.report;

/** A page as it is written. Whatever comes from outside must be escaped by the caller, except in a note. */
final class Html {
    private final StringBuilder out = new StringBuilder();

    void add(String markup, Object... values) {
        out.append(Text.format(markup, values)).append('\n');
    }

    void append(String markup) {
        out.append(markup);
    }

    void section(String title, Runnable content) {
        add("<section><h2>%s</h2>", title);
        content.run();
        add("</section>");
    }

    void note(String text) {
        add("<p class=\"note\">%s</p>", Text.escape(text));
    }

    @Override
    public String toString() {
        return out.toString();
    }
}
