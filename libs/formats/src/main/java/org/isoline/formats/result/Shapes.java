package org.isoline.formats.result;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.isoline.dsp.Template;

/** The last template of each of a recording's commonest shapes. */
public final class Shapes {
    // A long, noisy recording has thousands of shapes, most of them a few artefacts.
    private static final int MAX_SHAPES = 32;

    private final Map<Integer, Template> latest = new TreeMap<>();

    public void add(Template template) {
        latest.put(template.shape(), template);
        latest.values().removeIf(Template::isMerged);
        if (latest.size() > MAX_SHAPES) {
            latest.remove(Collections.min(latest.values(), Comparator.comparingLong(Template::beatCount))
                    .shape());
        }
    }

    /** In the order of their numbers. */
    public List<Template> templates() {
        return List.copyOf(latest.values());
    }
}
