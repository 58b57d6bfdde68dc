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
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.value.Layout;
import org.isoline.formats.Hl7Time;
import org.isoline.formats.LeadNames;
import org.isoline.formats.MdcCodes;
import org.isoline.formats.Unit;
import org.isoline.formats.channel.SampleBlock;
import org.isoline.formats.channel.SampleClockFit;

/** Finds the ECG in an ORU message that follows IHE's waveform content module. */
public final class WaveformParser {
    private static final Pattern NOT_IN_AN_ID = Pattern.compile("[^A-Za-z0-9._-]");
    private static final Pattern NUMBER =
            Pattern.compile("[+-]?(\\d{1,20}\\.?\\d{0,30}|\\.\\d{1,30})([eE][+-]?\\d{1,2})?");
    /** Without a stated rate, that of the times is taken if it is this close to one that monitors have. */
    private static final double RATE_TOLERANCE = 0.011;

    private static final List<Integer> USUAL_RATES_HZ =
            List.of(100, 120, 125, 128, 200, 240, 250, 256, 300, 360, 400, 480, 500, 512, 1000, 1024, 2000);
    private static final Map<String, Double> SECONDS = Map.of("264320", 1.0, "264338", 1e-3, "264339", 1e-6);
    private static final PipeParser PARSER = parser();

    /** One OBX segment. {@code unit} is each component of OBX-6. */
    private record Observation(
            String code, String name, String system, String subId, String value, List<String> unit, String time) {
        Optional<Attribute> attribute() {
            return Attribute.of(code + "^" + name);
        }

        Optional<Unit> voltageOrCount() {
            return unit.stream().flatMap(text -> MdcCodes.unit(text).stream()).findFirst();
        }
    }

    /** An OBR segment with the OBX segments after it. */
    private record Request(String bed, String start, String end, List<Observation> observations) {}

    @SuppressWarnings("ArrayRecordComponent")
    private record Lead(String name, double rateHz, boolean calibrated, double[] microvolts) {}

    private record Place(String bed, Instant time) {}

    private final Hl7Message message;
    private final List<Request> requests = new ArrayList<>();
    private ZoneOffset zone = ZoneOffset.UTC;

    private WaveformParser(Hl7Message message) {
        this.message = message;
    }

    private static PipeParser parser() {
        HapiContext context = new DefaultHapiContext(new GenericModelClassFactory());
        context.setValidationContext(ValidationContextFactory.noValidation());
        context.getParserConfiguration().setAllowUnknownVersions(true);
        return context.getPipeParser();
    }

    /**
     * None for a message without ECG.
     *
     * @throws UnusableMessageException if it is no HL7, or its ECG cannot be read
     */
    public static List<Waveforms> parse(Hl7Message message) {
        if (!message.hasHeader()) {
            throw new UnusableMessageException("the message does not start with an MSH segment");
        }
        if (!message.hasWaveform()) {
            return List.of();
        }
        WaveformParser parser = new WaveformParser(message);
        try {
            parser.collect(PARSER.parse(message.withoutSamples()));
        } catch (HL7Exception | RuntimeException e) {
            throw new UnusableMessageException("the message cannot be parsed; check MSH-2, MSH-9 and MSH-12");
        }
        return parser.waveforms();
    }

    private void collect(Message parsed) throws HL7Exception {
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
                        requests.add(new Request(bed, text(segment, 7, 1), text(segment, 8, 1), new ArrayList<>()));
                    default -> {
                        if (requests.isEmpty()) {
                            requests.add(new Request(bed, "", "", new ArrayList<>()));
                        }
                        requests.get(requests.size() - 1)
                                .observations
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

    private List<Waveforms> waveforms() {
        Map<Place, List<Lead>> leads = new LinkedHashMap<>();
        for (Request request : requests) {
            for (int i = 0; i < request.observations.size(); i++) {
                Observation waveform = request.observations.get(i);
                Optional<String> name = waveform.attribute().isPresent() ? Optional.empty() : leadName(waveform);
                if (name.isPresent()) {
                    leads.computeIfAbsent(place(request, waveform), key -> new ArrayList<>())
                            .add(lead(name.get(), request, i));
                }
            }
        }
        return leads.entrySet().stream()
                .filter(together -> together.getValue().stream().anyMatch(lead -> lead.microvolts.length > 0))
                .map(together -> joined(together.getKey(), together.getValue()))
                .toList();
    }

    /** Empty for another signal. */
    private static Optional<String> leadName(Observation waveform) {
        boolean coded = MdcCodes.isEcg(waveform.code) && waveform.system.matches("(?i)|MDC|.*11073.*");
        String words = waveform.name.isEmpty() ? waveform.code : waveform.name;
        LeadNames.Kind kind = LeadNames.kind(words);
        if (kind == LeadNames.Kind.OTHER || !(coded || kind == LeadNames.Kind.ECG)) {
            return Optional.empty();
        }
        return LeadNames.standard(words)
                .or(() -> coded ? MdcCodes.lead(waveform.code) : Optional.empty())
                .or(() -> Optional.of("ECG"));
    }

    private Place place(Request request, Observation waveform) {
        if (request.bed.isEmpty()) {
            throw new UnusableMessageException("PV1-3 is empty; it must name the bed");
        }
        return new Place(
                request.bed,
                time(request.start.isEmpty() ? waveform.time : request.start)
                        .orElseThrow(() -> new UnusableMessageException("OBR-7 must be the time of the first sample")));
    }

    private Optional<Instant> time(String text) {
        return Hl7Time.parse(text, zone).map(time -> time.toInstant().truncatedTo(ChronoUnit.MICROS));
    }

    private Lead lead(String name, Request request, int index) {
        Observation waveform = request.observations.get(index);
        Optional<Observation> resolution =
                attributes(request, index, Attribute.RESOLUTION).findFirst();
        double step = resolution
                .map(given -> number(given.value, "the resolution of " + name))
                .orElse(1.0);
        if (step == 0) {
            throw new UnusableMessageException("the resolution of " + name + " is 0");
        }
        Unit unit = resolution
                .flatMap(Observation::voltageOrCount)
                .filter(given -> given != Unit.COUNT)
                .or(waveform::voltageOrCount)
                .orElse(Unit.COUNT);
        double gain = unit == Unit.COUNT ? 1 : step * unit.microvolts();
        double[] missing = attributes(request, index, Attribute.MISSING)
                .filter(given -> NUMBER.matcher(given.value).matches())
                .mapToDouble(given -> Double.parseDouble(given.value))
                .toArray();
        double[] values = samples(waveform.value, name)
                .map(value -> Arrays.stream(missing).anyMatch(mark -> mark == value) ? Double.NaN : value * gain)
                .toArray();
        return new Lead(
                name,
                values.length == 0 ? 0 : rateHz(name, request, index, values.length),
                unit != Unit.COUNT || values.length == 0,
                values);
    }

    private DoubleStream samples(String field, String lead) {
        boolean repeated = field.indexOf(message.repetitionSeparator()) >= 0;
        if (repeated && field.indexOf(message.componentSeparator()) >= 0) {
            throw new UnusableMessageException("OBX-5 of " + lead + " has two dimensions; send one OBX for each lead");
        }
        String between =
                Pattern.quote(String.valueOf(repeated ? message.repetitionSeparator() : message.componentSeparator()));
        return field.isBlank() || field.equals("\"\"")
                ? DoubleStream.empty()
                : Arrays.stream(field.split(between, -1))
                        .map(String::strip)
                        .mapToDouble(sample -> sample.isEmpty() || sample.equals("\"\"")
                                ? Double.NaN
                                : number(sample, "each sample in OBX-5 of " + lead));
    }

    /** Those whose OBX-4 extends the waveform's, or that follow it without one; then those before all waveforms. */
    private static Stream<Observation> attributes(Request request, int index, Attribute wanted) {
        List<Observation> all = request.observations;
        String subId = all.get(index).subId;
        List<Observation> following = all.stream()
                .skip(index + 1L)
                .takeWhile(next -> next.attribute().isPresent())
                .toList();
        boolean unique = !subId.isEmpty()
                && all.stream()
                                .filter(other -> other.attribute().isEmpty() && other.subId.equals(subId))
                                .count()
                        == 1;
        Predicate<Observation> ofNoWaveform = attribute -> all.stream()
                .noneMatch(other -> other.attribute().isEmpty()
                        && !other.subId.isEmpty()
                        && attribute.subId.startsWith(other.subId + "."));
        return Stream.of(
                        all.stream().filter(other -> unique && other.subId.startsWith(subId + ".")),
                        following.stream().filter(other -> !unique || ofNoWaveform.test(other)),
                        all.stream()
                                .takeWhile(first -> first.attribute().isPresent())
                                .filter(ofNoWaveform))
                .flatMap(some -> some)
                .filter(other -> other.attribute().equals(Optional.of(wanted)));
    }

    private double rateHz(String lead, Request request, int index, int count) {
        String what = "the rate of " + lead;
        double rateHz = attributes(request, index, Attribute.RATE)
                .map(rate -> number(rate.value, what))
                .findFirst()
                .or(() -> attributes(request, index, Attribute.PERIOD)
                        .map(period -> rateOfPeriod(period, what))
                        .findFirst())
                .or(() -> rateOfTimes(request, count))
                .orElseThrow(() -> new UnusableMessageException(what + " is missing; give MDC_ATTR_SAMP_RATE"));
        if (!(rateHz >= Layout.MIN_RATE_HZ && rateHz <= Layout.MAX_RATE_HZ)) {
            throw new UnusableMessageException(what + " must be from 100 to 2000 Hz");
        }
        return rateHz;
    }

    private static double rateOfPeriod(Observation period, String what) {
        String unit = period.unit.get(0);
        double seconds = SECONDS.getOrDefault(unit, Unit.secondsIn(unit).orElse(Double.NaN));
        return SampleClockFit.rateOfInterval(number(period.value, what), seconds);
    }

    private Optional<Double> rateOfTimes(Request request, int count) {
        return time(request.start)
                .flatMap(start -> time(request.end)
                        .map(end -> count / (Duration.between(start, end).toMillis() / 1000.0)))
                .flatMap(measured -> USUAL_RATES_HZ.stream()
                        .map(Integer::doubleValue)
                        .filter(usual -> Math.abs(measured / usual - 1) < RATE_TOLERANCE)
                        .findFirst());
    }

    private static double number(String text, String what) {
        if (!NUMBER.matcher(text).matches()) {
            throw new UnusableMessageException(what + " must be a number");
        }
        return Double.parseDouble(text);
    }

    /** A slower lead repeats its samples, and a shorter one ends in missing ones. */
    private static Waveforms joined(Place place, List<Lead> leads) {
        if (leads.size() > Layout.MAX_LEADS) {
            throw new UnusableMessageException("the message has over " + Layout.MAX_LEADS + " leads");
        }
        double rateHz = leads.stream().mapToDouble(Lead::rateHz).max().orElseThrow();
        List<double[]> values = leads.stream()
                .map(lead -> lead.microvolts.length == 0
                        ? lead.microvolts
                        : SampleBlock.held(
                                lead.microvolts, (int) Math.round(lead.microvolts.length * rateHz / lead.rateHz)))
                .toList();
        int length = values.stream().mapToInt(lead -> lead.length).max().orElseThrow();
        float[][] microvolts = new float[leads.size()][length];
        for (int lead = 0; lead < microvolts.length; lead++) {
            for (int i = 0; i < length; i++) {
                float value = i < values.get(lead).length ? (float) values.get(lead)[i] : Float.NaN;
                microvolts[lead][i] = Float.isFinite(value) ? value : Float.NaN;
            }
        }
        return new Waveforms(
                place.bed,
                place.time,
                rateHz,
                LeadNames.distinct(leads.stream().map(Lead::name).toList()),
                leads.stream().allMatch(Lead::calibrated),
                new Chunk(0, microvolts));
    }
}
