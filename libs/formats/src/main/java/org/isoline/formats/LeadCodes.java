package org.isoline.formats;

import java.util.List;
import java.util.Optional;

/** The numbers that SCP-ECG gives to leads. DICOM and ISO/IEEE 11073 use the same. */
public final class LeadCodes {
    private static final List<String> FROM_1 =
            List.of("I II V1 V2 V3 V4 V5 V6 V7 V2R V3R V4R V5R V6R V7R X Y Z CC5 CM5".split(" ", -1));
    private static final List<String> FROM_61 = List.of("III aVR aVL aVF -aVR V8 V9 V8R V9R".split(" ", -1));

    private LeadCodes() {}

    public static Optional<String> name(int number) {
        List<String> names = number < 61 ? FROM_1 : FROM_61;
        int index = number - (number < 61 ? 1 : 61);
        return index >= 0 && index < names.size() ? Optional.of(names.get(index)) : Optional.empty();
    }
}
