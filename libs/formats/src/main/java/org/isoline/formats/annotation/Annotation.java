package org.isoline.formats.annotation;

/**
 * One label of a WFDB annotation file.
 *
 * @param symbol as WFDB prints it: {@code N} for a normal beat, {@code t} for a T peak, {@code )} for a wave's end
 */
public record Annotation(long sample, char symbol) {
    public boolean isBeat() {
        return "NLRBAaJSVrFejnE/fQ?".indexOf(symbol) >= 0;
    }
}
