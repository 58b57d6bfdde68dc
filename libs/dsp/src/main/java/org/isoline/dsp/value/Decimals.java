package org.isoline.dsp.value;

import java.math.BigDecimal;

/** Numbers as they are written in specs and messages. */
public final class Decimals {
    private Decimals() {}

    /** Without an exponent or trailing zeros. */
    public static String plain(double number) {
        return Double.isFinite(number)
                ? BigDecimal.valueOf(number).stripTrailingZeros().toPlainString()
                : Double.toString(number);
    }
}
