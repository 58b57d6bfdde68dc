package org.isoline.formats.text;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.isoline.formats.LeadNames;

/**
 * The rows of a serial monitor's log, such as {@code ECG:384,BPM:72} or {@code 10:00:01.123 -> 384}.
 *
 * @param labels those before the values of the ECG's rows; none if the values are bare
 * @param stamped each row starts with the time at which it arrived
 */
record LabelledRows(List<String> labels, boolean stamped) {
    private static final Pattern STAMP = Pattern.compile("(\\d\\d:\\d\\d:\\d\\d[.:]\\d{3}) -> ?");
    private static final Pattern PAIR = Pattern.compile(
            "[\\s>\"]*+(\\p{L}[\\w ()\\[\\]µ/+.-]{0,40}?) *+[:=]\\s*+([+-]?\\d++(?:[.,]\\d++)?(?:[eE][+-]?\\d++)?|!|(?i:nan))(?:[\\s,;|\"]++|$)");
    private static final int VOTERS = 2000;
    private static final int FEWEST_ROWS = 3;

    static LabelledRows of(List<String> lines) {
        List<String> voters =
                lines.stream().filter(line -> !line.isBlank()).limit(VOTERS).toList();
        boolean stamped = 2
                        * voters.stream()
                                .filter(line -> STAMP.matcher(line).lookingAt())
                                .count()
                > voters.size();
        Map<List<String>, Long> counts = voters.stream()
                .map(line -> labelsOf(pairs(STAMP.matcher(line).replaceFirst(""))))
                .filter(found -> !found.isEmpty())
                .collect(Collectors.groupingBy(found -> found, LinkedHashMap::new, Collectors.counting()));
        // Other signals may have rows of their own.
        List<String> labels = counts.entrySet().stream()
                .filter(count -> count.getValue() >= Math.max(FEWEST_ROWS, voters.size() / 8))
                .max(Comparator.comparing((Map.Entry<List<String>, Long> count) -> namesEcg(count.getKey()))
                        .thenComparing(count -> count.getKey().stream()
                                .anyMatch(label -> LeadNames.kind(label) != LeadNames.Kind.OTHER))
                        .thenComparing(Map.Entry::getValue))
                .map(Map.Entry::getKey)
                .orElse(List.of());
        return new LabelledRows(labels, stamped);
    }

    private static boolean namesEcg(List<String> labels) {
        return labels.stream()
                .anyMatch(label -> LeadNames.kind(Heading.of(label).name()) == LeadNames.Kind.ECG);
    }

    private static List<String> labelsOf(List<MatchResult> pairs) {
        return pairs.stream().map(pair -> pair.group(1)).toList();
    }

    /** None unless the line is nothing but labels and values. */
    private static List<MatchResult> pairs(String line) {
        List<MatchResult> pairs = new ArrayList<>();
        Matcher pair = PAIR.matcher(line);
        for (int from = 0; from < line.length(); from = pair.end()) {
            if (!pair.region(from, line.length()).lookingAt()) {
                return List.of();
            }
            pairs.add(pair.toMatchResult());
        }
        return pairs;
    }

    /** The row of names that the labels stand for; empty without labels. */
    List<String> header() {
        return stamped && !labels.isEmpty()
                ? Stream.concat(Stream.of("time"), labels.stream()).toList()
                : labels;
    }

    /** The line as a row of a plain table. That of another signal becomes a comment. */
    String plain(String line) {
        if (labels.isEmpty() && !stamped) {
            return line;
        }
        Matcher stamp = STAMP.matcher(line);
        boolean hasTime = stamped && stamp.lookingAt();
        String rest = hasTime ? line.substring(stamp.end()) : line;
        String time =
                hasTime ? stamp.group(1).substring(0, 8) + "." + stamp.group(1).substring(9) + "\t" : "";
        if (labels.isEmpty()) {
            return hasTime ? time + rest.strip().replaceAll("[ ,;]+", "\t") : line;
        }
        List<MatchResult> pairs = pairs(rest);
        List<String> found = labelsOf(pairs);
        if (!found.isEmpty() && found.containsAll(labels)) {
            boolean inOrder = found.equals(labels);
            return time
                    + IntStream.range(0, labels.size())
                            .mapToObj(i -> pairs.get(inOrder ? i : found.indexOf(labels.get(i)))
                                    .group(2))
                            .collect(Collectors.joining("\t"));
        }
        boolean otherSignal =
                !found.isEmpty() && !namesEcg(found) && found.stream().noneMatch(labels::contains);
        return otherSignal ? "# " + rest : time + rest;
    }
}
