package org.isoline.ingest.mllp;

import java.util.List;
import java.util.Optional;
import org.isoline.formats.MdcCodes;
import org.isoline.formats.Unit;

/** One OBX segment. {@code unit} is each component of OBX-6. */
record Observation(
        String code, String name, String system, String subId, String value, List<String> unit, String time) {
    Optional<Attribute> attribute() {
        return Attribute.of(code + "^" + name);
    }

    Optional<Unit> voltageOrCount() {
        return unit.stream().flatMap(text -> MdcCodes.unit(text).stream()).findFirst();
    }
}
