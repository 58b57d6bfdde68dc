package org.isoline.ingest.mllp;

import ca.uhn.hl7v2.DefaultHapiContext;
import ca.uhn.hl7v2.HL7Exception;
import ca.uhn.hl7v2.HapiContext;
import ca.uhn.hl7v2.model.Message;
import ca.uhn.hl7v2.model.Segment;
import ca.uhn.hl7v2.model.Structure;
import ca.uhn.hl7v2.model.Type;
import ca.uhn.hl7v2.parser.GenericModelClassFactory;
import ca.uhn.hl7v2.parser.PipeParser;
import ca.uhn.hl7v2.util.Terser;
import ca.uhn.hl7v2.validation.impl.ValidationContextFactory;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Pattern;
import org.isoline.formats.Hl7Time;

/** Sorts the segments of a message into its requests. */
final class RequestParser {
    private static final Pattern NOT_IN_AN_ID = Pattern.compile("[^A-Za-z0-9._-]");
    private static final PipeParser PARSER = parser();

    private RequestParser() {}

    private static PipeParser parser() {
        HapiContext context = new DefaultHapiContext(new GenericModelClassFactory());
        context.setValidationContext(ValidationContextFactory.noValidation());
        context.getParserConfiguration().setAllowUnknownVersions(true);
        return context.getPipeParser();
    }

    static List<Request> parse(Hl7Message message) {
        try {
            return collect(message, PARSER.parse(message.withoutSamples()));
        } catch (HL7Exception | RuntimeException e) {
            throw new UnusableMessageException("the message cannot be parsed; check MSH-2, MSH-9 and MSH-12");
        }
    }

    private static List<Request> collect(Hl7Message message, Message parsed) throws HL7Exception {
        List<Request> requests = new ArrayList<>();
        ZoneOffset zone = ZoneOffset.UTC;
        Iterator<String> samples = message.samples().iterator();
        String bed = "";
        for (String name : parsed.getNames()) {
            for (Structure structure : parsed.getAll(name)) {
                Segment segment = (Segment) structure;
                switch (name.substring(0, 3)) {
                    case "MSH" ->
                        zone = Hl7Time.parse(text(segment, 7, 1), zone)
                                .map(OffsetDateTime::getOffset)
                                .orElse(zone);
                    case "PV1" -> bed = bed(segment);
                    case "OBR" ->
                        requests.add(
                                new Request(bed, text(segment, 7, 1), text(segment, 8, 1), zone, new ArrayList<>()));
                    default -> {
                        if (requests.isEmpty()) {
                            requests.add(new Request(bed, "", "", zone, new ArrayList<>()));
                        }
                        requests.get(requests.size() - 1)
                                .observations()
                                .add(new Observation(
                                        text(segment, 3, 1),
                                        text(segment, 3, 2),
                                        text(segment, 3, 3),
                                        text(segment, 4, 1),
                                        text(segment, 2, 1).equals("NA") ? samples.next() : text(segment, 5, 1),
                                        List.of(text(segment, 6, 1), text(segment, 6, 2)),
                                        text(segment, 14, 1)));
                    }
                }
            }
        }
        return requests;
    }

    private static String text(Segment segment, int field, int component) throws HL7Exception {
        return Objects.requireNonNullElse(Terser.get(segment, field, 0, component, 1), "")
                .strip();
    }

    /** A character that an id cannot have is spelt as its number, so that two beds never become one. */
    private static String bed(Segment visit) throws HL7Exception {
        List<String> parts = new ArrayList<>();
        Type location = visit.getField(3, 0);
        for (int component = 1; component <= Terser.numComponents(location); component++) {
            for (int sub = 1; sub <= Terser.numSubComponents(location, component); sub++) {
                String part = Objects.requireNonNullElse(Terser.get(visit, 3, 0, component, sub), "")
                        .strip();
                if (!part.isEmpty() && !part.equals("\"\"")) {
                    parts.add(NOT_IN_AN_ID
                            .matcher(part.replace(' ', '_'))
                            .replaceAll(other -> String.format(
                                    Locale.ROOT, "_%02X", (int) other.group().charAt(0))));
                }
            }
        }
        return String.join(".", parts);
    }
}
