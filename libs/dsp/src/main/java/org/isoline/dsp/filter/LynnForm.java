package org.isoline.dsp.filter;

import java.util.List;
import org.isoline.dsp.block.Block;
import org.isoline.dsp.block.Comb;
import org.isoline.dsp.block.Series;
import org.isoline.dsp.method.MethodSpec;
import org.isoline.dsp.method.Parameter;

/** The two ways to work out a Lynn filter. They have the same response. */
public enum LynnForm {
    RECURSIVE,
    CASCADE;

    public static final Parameter PARAMETER =
            Parameter.word("form", List.of("recursive", "cascade"), "running sums, or short sections without feedback");

    public static LynnForm of(MethodSpec spec) {
        return spec.is(PARAMETER.name(), "cascade") ? CASCADE : RECURSIVE;
    }

    /** This many of the comb in series. */
    public Block sections(int sections, Comb comb) {
        return Series.of(sections, this == CASCADE ? comb::cascade : comb::recursive);
    }
}
