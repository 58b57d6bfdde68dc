package org.isoline.formats.text;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.isoline.formats.FormatException;
import org.isoline.formats.channel.Channel;

/** The text export of AcqKnowledge: the interval, the count of channels, and then a name and a unit for each. */
final class AcqKnowledge {
    private static final Pattern INTERVAL =
            Pattern.compile("\\W*?(\\d{1,6}(?:[.,]\\d{1,20})?(?:[eE]-\\d{1,2})?) ?(\\p{L}+)/sample\\b.*");
    private static final Pattern CHANNELS = Pattern.compile("\"?(\\d{1,3}) channels?\\W*");

    private AcqKnowledge() {}

    /** Empty if another program wrote the file. The time column is left aside, as its six digits soon grow coarse. */
    static Optional<TableLayout> table(Path file, TextPreview probe) {
        List<String> lines = probe.preamble;
        for (int at = 0; at + 1 < lines.size(); at++) {
            Matcher interval = INTERVAL.matcher(lines.get(at));
            Matcher channels = CHANNELS.matcher(lines.get(at + 1));
            if (interval.matches() && channels.matches()) {
                int count = Integer.parseInt(channels.group(1));
                double rateHz = Metadata.rateOfInterval(interval.group(1), interval.group(2));
                List<String> described = lines.subList(at + 2, lines.size());
                int first = probe.numericWidth() - count;
                if (described.size() < 2 * count || first < 0 || first > 1) {
                    throw new FormatException(
                            file, "its AcqKnowledge header does not describe its columns; export it again");
                }
                return Optional.of(TableLayout.described(
                        "AcqKnowledge",
                        file,
                        probe,
                        first,
                        IntStream.range(0, count)
                                .mapToObj(i -> new Channel(
                                        text(described.get(2 * i), Channel.unnamed(i)),
                                        text(described.get(2 * i + 1), ""),
                                        rateHz))
                                .toList()));
            }
        }
        return Optional.empty();
    }

    private static String text(String line, String otherwise) {
        String bare = line.replaceAll("^[\"\\s]+|[\"\\s,;]+$", "");
        return bare.isEmpty() ? otherwise : bare;
    }
}
