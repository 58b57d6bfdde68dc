package org.isoline.formats.aecg;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.isoline.formats.FormatException;
import org.isoline.formats.Hl7Time;
import org.isoline.formats.LeadNames;
import org.isoline.formats.Unit;
import org.isoline.formats.channel.Channel;
import org.isoline.formats.channel.ChannelFile;
import org.isoline.formats.channel.Contents;
import org.isoline.formats.channel.Format;
import org.isoline.formats.channel.Piece;
import org.isoline.formats.channel.PiecedFile;
import org.isoline.formats.channel.SampleClockFit;
import org.isoline.formats.xml.XmlElement;
import org.jspecify.annotations.Nullable;

/** An HL7 annotated ECG (aECG). Its rhythm series are read; representative beats and annotations are not. */
public final class AnnotatedEcgFile {
    public static final Format FORMAT = new Format(start -> start.isXmlWith("AnnotatedECG"), AnnotatedEcgFile::open);

    private static final Pattern TOKEN = Pattern.compile("\\S+");

    private final Path file;
    private final PiecedFile pieces;
    private @Nullable OffsetDateTime origin;

    private AnnotatedEcgFile(Path file, Consumer<String> warnings) {
        this.file = file;
        this.pieces = new PiecedFile(file, "HL7 aECG", Contents.ECG_ALONE, warnings);
    }

    private static ChannelFile open(Path file, Consumer<String> warnings) throws IOException {
        AnnotatedEcgFile ecg = new AnnotatedEcgFile(file, warnings);
        for (XmlElement series : XmlElement.read(file).all("component", "series")) {
            if (!series.first("code").attribute("code").equals("REPRESENTATIVE_BEAT")) {
                series.all("component", "sequenceSet").forEach(set -> ecg.add(series, set));
            }
        }
        if (ecg.pieces.channels().isEmpty()) {
            throw new FormatException(file, "has no rhythm series; export it with its waveforms");
        }
        return ecg.pieces;
    }

    /** The sequences of a set were recorded together, and one of them is the time. */
    private void add(XmlElement series, XmlElement set) {
        Map<Boolean, List<XmlElement>> isTime = set.all("component", "sequence").stream()
                .collect(Collectors.partitioningBy(
                        sequence -> sequence.first("code").attribute("code").startsWith("TIME_")));
        XmlElement time = isTime.getOrDefault(true, List.of()).stream()
                .findFirst()
                .orElse(set)
                .first("value");
        double increment = XmlElement.number(time.first("increment").attribute("value"));
        double rateHz = increment > 0
                ? SampleClockFit.rateOfInterval(increment, secondsIn(time.first("increment")))
                : Double.NaN;
        XmlElement head = time.first("head");
        double relative = XmlElement.number(head.attribute("value")) * secondsIn(head);
        double start = seconds(head)
                .orElseGet(() -> seconds(series.first("effectiveTime", "low")).orElse(0.0)
                        + (Double.isNaN(relative) ? 0 : relative));
        List<Channel> channels = new ArrayList<>();
        List<Piece> values = new ArrayList<>();
        for (XmlElement sequence : isTime.getOrDefault(false, List.of())) {
            XmlElement list = sequence.first("value");
            String unit = list.first("scale").attribute("unit");
            double scale = XmlElement.number(list.first("scale").attribute("value"));
            double zero = XmlElement.number(list.first("origin").attribute("value"));
            double gain = Double.isNaN(scale) ? 1 : scale;
            double offset = Double.isNaN(zero)
                    ? 0
                    : zero * Unit.factor(list.first("origin").attribute("unit"), unit);
            String code = sequence.first("code").attribute("code").replaceFirst("(?i)^MDC_ECG_LEAD_", "");
            String label =
                    code.matches("[XYZ]") ? code : LeadNames.impersonal(code).orElse("ECG" + (channels.size() + 1));
            channels.add(new Channel(label, Double.isNaN(scale) ? Channel.COUNTS : unit, rateHz));
            double[] digits = digits(list.first("digits").text(), label);
            values.add(new Piece(start, digits.length, i -> offset + gain * digits[i]));
        }
        pieces.addTogether(channels, values);
    }

    private static double secondsIn(XmlElement quantity) {
        String unit = quantity.attribute("unit");
        return unit.isEmpty() ? 1 : Unit.secondsIn(unit).orElse(Double.NaN);
    }

    /** From the first time of the file. */
    private Optional<Double> seconds(XmlElement time) {
        return Hl7Time.parse(time.attribute("value"), origin == null ? ZoneOffset.UTC : origin.getOffset())
                .map(moment -> {
                    origin = origin == null ? moment : origin;
                    Duration since = Duration.between(origin, moment);
                    return since.toSeconds() + since.toNanosPart() / 1e9;
                });
    }

    private double[] digits(String text, String lead) {
        return TOKEN.matcher(text)
                .results()
                .mapToDouble(token -> {
                    try {
                        return Double.parseDouble(token.group());
                    } catch (NumberFormatException e) {
                        throw new FormatException(
                                file, "the digits of lead " + lead + " are not all numbers; export it again");
                    }
                })
                .toArray();
    }
}
