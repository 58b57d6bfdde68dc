package org.isoline.formats;

import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.isoline.dsp.value.Layout;
import org.isoline.formats.LeadNames.Kind;
import org.isoline.formats.channel.Channel;
import org.isoline.formats.channel.ChannelFile;

/** Picks the channels that become leads. */
final class LeadChoice {
    private static final int LISTED = 40;

    private LeadChoice() {}

    /** The indices of those that the user names, or else of the ECG channels. */
    static int[] of(Path file, ChannelFile content, List<String> wanted) {
        List<Channel> channels = content.channels();
        if (channels.isEmpty()) {
            throw new FormatException(
                    file, "has no ECG, and no other signal either; give the file that holds the recording");
        }
        int[] chosen = wanted.isEmpty()
                ? ecg(content)
                : wanted.stream()
                        .mapToInt(name -> find(file, channels, name.strip()))
                        .distinct()
                        .toArray();
        if (chosen.length == 0) {
            throw new FormatException(
                    file,
                    "has no ECG channel, only " + list(channels) + "; if one of them is an ECG, name it with --leads");
        }
        if (chosen.length > Layout.MAX_LEADS) {
            throw new FormatException(
                    file, "has " + chosen.length + " leads; choose at most " + Layout.MAX_LEADS + " with --leads");
        }
        return chosen;
    }

    private static int[] ecg(ChannelFile content) {
        boolean named = content.namesItsEcg();
        int[] sure = matching(content.channels(), named ? Set.of(Kind.ECG) : Set.of(Kind.ECG, Kind.LIKELY_ECG));
        return sure.length > 0
                ? sure
                : matching(content.channels(), named ? Set.of(Kind.GENERIC) : Set.of(Kind.GENERIC, Kind.UNKNOWN));
    }

    private static int[] matching(List<Channel> channels, Set<Kind> kinds) {
        return IntStream.range(0, channels.size())
                .filter(i -> kinds.contains(LeadNames.kind(channels.get(i).label())))
                .filter(i -> channels.get(i).unit().isEmpty()
                        || Unit.named(channels.get(i).unit()).isPresent())
                .toArray();
    }

    private static int find(Path file, List<Channel> channels, String wanted) {
        List<String> names =
                LeadNames.distinct(channels.stream().map(Channel::label).toList());
        String canonical = LeadNames.canonical(wanted);
        for (int i = 0; i < channels.size(); i++) {
            if (names.get(i).equalsIgnoreCase(canonical)
                    || channels.get(i).alias().equalsIgnoreCase(wanted)) {
                return i;
            }
        }
        if (wanted.matches("\\d{1,4}") && Integer.parseInt(wanted) < channels.size()) {
            return Integer.parseInt(wanted);
        }
        throw new FormatException(
                file,
                "has no lead '" + wanted + "'; give --leads one of " + list(channels) + ", or an index from 0 to "
                        + (channels.size() - 1));
    }

    private static String list(List<Channel> channels) {
        return String.join(
                        ", ",
                        LeadNames.distinct(channels.stream()
                                .limit(LISTED)
                                .map(Channel::label)
                                .toList()))
                + (channels.size() > LISTED ? " and " + (channels.size() - LISTED) + " more" : "");
    }
}
