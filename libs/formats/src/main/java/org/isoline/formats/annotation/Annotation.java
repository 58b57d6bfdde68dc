package org.isoline.formats.annotation;

/**
 * One label of a WFDB annotation file.
 *
 * @param symbol as WFDB prints it: {@code N} for a normal beat, {@code t} for a T peak, {@code )} for a wave's end
 * @param note the text that goes with it, such as the rhythm {@code (AFIB} that begins here; mostly empty
 */
public record Annotation(long sample, char symbol, String note) {
    public Annotation(long sample, char symbol) {
        this(sample, symbol, "");
    }

    public boolean isBeat() {
        return "NLRBAaJSVrFejnE/fQ?".indexOf(symbol) >= 0;
    }
}
