package org.isoline.ingest.mllp;

import java.nio.charset.StandardCharsets;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A message, cut down to the fields that a waveform needs before anything else sees it. So nothing of the patient reaches
 * the parser, a log or {@code ecg.rejected}.
 */
public final class Hl7Message {
    private static final Pattern HEADER = Pattern.compile("MSH(\\p{Punct})\\p{Punct}{4,5}?\\1");
    private static final Pattern LINE_END = Pattern.compile("[\\r\\n]+");
    private static final Pattern NUMBERS = Pattern.compile("[\\d.eE\\p{Punct} ]*+");
    private static final Pattern TIME = Pattern.compile("[\\d.,:+Z^S-]{0,40}");
    private static final Pattern HEADER_FIELD = Pattern.compile("[^\\p{Cntrl}]{0,227}");
    private static final DateTimeFormatter NOW = DateTimeFormatter.ofPattern("uuuuMMddHHmmss.SSSxx", Locale.ROOT);
    private static final AtomicLong ANSWERS = new AtomicLong(System.currentTimeMillis());

    /** What a sender is told. */
    public enum Code {
        /** Stored, or of no concern. */
        AA,
        /** It cannot be used, and sending it again will not help. */
        AE,
        /** Not stored; send it again. */
        AR
    }

    private final String separator;
    /** MSH's fields by their number less one; empty without an MSH. */
    private final List<String> header;

    private final List<List<String>> segments = new ArrayList<>();

    public Hl7Message(String text) {
        List<String> lines = LINE_END.splitAsStream(text.replaceFirst("^(\u00ef\u00bb\u00bf)?\\s*", ""))
                .toList();
        Matcher start = HEADER.matcher(lines.isEmpty() ? "" : lines.get(0));
        boolean readable = start.lookingAt();
        this.separator = readable ? start.group(1) : "|";
        this.header = readable ? fields(lines.get(0)) : List.of();
        if (readable) {
            segments.add(only(header, 1, 6, 8, 9, 10, 11));
            lines.stream().skip(1).map(this::fields).forEach(this::keepWhatIsNeeded);
        }
    }

    private List<String> fields(String line) {
        return List.of(line.split(Pattern.quote(separator), -1));
    }

    private void keepWhatIsNeeded(List<String> fields) {
        switch (fields.get(0)) {
            case "PV1" -> segments.add(only(fields, 3));
            case "OBR" -> segments.add(checked(checked(only(fields, 7, 8), 7, TIME), 8, TIME));
            case "OBX" -> {
                if (field(fields, 2).equals("NA")
                        || Attribute.of(field(fields, 3)).isPresent()) {
                    segments.add(checked(checked(only(fields, 1, 2, 3, 4, 5, 6, 14), 5, NUMBERS), 14, TIME));
                }
            }
            default -> {}
        }
    }

    private static String field(List<String> fields, int index) {
        return index < fields.size() ? fields.get(index) : "";
    }

    private static List<String> only(List<String> fields, int... indices) {
        List<String> kept = new ArrayList<>(Collections.nCopies(indices[indices.length - 1] + 1, ""));
        kept.set(0, fields.get(0));
        Arrays.stream(indices).forEach(index -> kept.set(index, field(fields, index)));
        return kept;
    }

    /** Words where numbers should be may be anything, so they are not kept. */
    private static List<String> checked(List<String> fields, int index, Pattern form) {
        fields.set(index, form.matcher(fields.get(index)).matches() ? fields.get(index) : "X");
        return fields;
    }

    boolean hasHeader() {
        return !header.isEmpty();
    }

    /** Whether it reports observations, with a waveform among them. */
    boolean hasWaveform() {
        return field(header, 8).startsWith("ORU") && !samples().isEmpty();
    }

    char componentSeparator() {
        return header.get(1).charAt(0);
    }

    char repetitionSeparator() {
        return header.get(1).charAt(1);
    }

    private static boolean isWaveform(List<String> segment) {
        return segment.get(0).equals("OBX") && segment.get(2).equals("NA");
    }

    /** OBX-5 of each waveform, in their order. */
    List<String> samples() {
        return segments.stream()
                .filter(Hl7Message::isWaveform)
                .map(segment -> segment.get(5))
                .toList();
    }

    /** For the parser, which would make an object of each sample, and drop the empty ones at the end. */
    String withoutSamples() {
        return encode(
                segments.stream().map(segment -> isWaveform(segment) ? only(segment, 1, 2, 3, 4, 6, 14) : segment));
    }

    /** All that may be kept of it. */
    public byte[] impersonal() {
        return encode(segments.stream()).getBytes(StandardCharsets.ISO_8859_1);
    }

    private String encode(Stream<List<String>> lines) {
        return lines.map(fields -> String.join(separator, fields) + "\r").collect(Collectors.joining());
    }

    /** An acknowledgement in original mode. It is put together here, as a message that the parser refuses needs one too. */
    public String acknowledgement(Code code, String detail) {
        IntFunction<String> echo =
                index -> HEADER_FIELD.matcher(field(header, index)).matches() ? field(header, index) : "";
        String marks = hasHeader() ? header.get(1) : "^~\\&";
        String component = marks.substring(0, 1);
        String event = field(List.of(echo.apply(8).split(Pattern.quote(component), -1)), 1);
        List<String> answer = List.of(
                "MSH",
                marks,
                echo.apply(4).isEmpty() ? "Isoline" : echo.apply(4),
                echo.apply(5),
                echo.apply(2),
                echo.apply(3),
                NOW.format(OffsetDateTime.now(ZoneOffset.UTC)),
                "",
                String.join(component, "ACK", event, "ACK"),
                Long.toString(ANSWERS.incrementAndGet()),
                echo.apply(10).isEmpty() ? "P" : echo.apply(10),
                echo.apply(11).isEmpty() ? "2.6" : echo.apply(11));
        String plain = detail.chars()
                .mapToObj(c -> c < ' ' || c > '~' || (marks + separator).indexOf(c) >= 0 ? " " : Character.toString(c))
                .collect(Collectors.joining());
        List<String> verdict = List.of("MSA", code.name(), echo.apply(9), plain);
        return encode(Stream.of(answer, plain.isEmpty() ? verdict.subList(0, 3) : verdict));
    }
}
