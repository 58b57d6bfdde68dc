package org.isoline.ingest.mllp;

import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.value.Layout;
import org.isoline.formats.LeadNames;
import org.isoline.formats.MdcCodes;
import org.isoline.formats.channel.SampleBlock;

/** Finds the ECG in an ORU message that follows IHE's waveform content module. */
public final class WaveformParser {
    private record Place(String bed, Instant time) {}

    private WaveformParser() {}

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
        Map<Place, List<Lead>> leads = new LinkedHashMap<>();
        for (Request request : RequestParser.parse(message)) {
            for (int i = 0; i < request.observations().size(); i++) {
                Observation waveform = request.observations().get(i);
                Optional<String> name = waveform.attribute().isPresent() ? Optional.empty() : leadName(waveform);
                if (name.isPresent()) {
                    leads.computeIfAbsent(place(request, waveform), key -> new ArrayList<>())
                            .add(Lead.of(name.get(), message, request, i));
                }
            }
        }
        return leads.entrySet().stream()
                .filter(together -> together.getValue().stream().anyMatch(lead -> lead.microvolts().length > 0))
                .map(together -> joined(together.getKey(), together.getValue()))
                .toList();
    }

    /** Empty for another signal. */
    private static Optional<String> leadName(Observation waveform) {
        boolean coded = MdcCodes.isEcg(waveform.code()) && waveform.system().matches("(?i)|MDC|.*11073.*");
        String words = waveform.name().isEmpty() ? waveform.code() : waveform.name();
        LeadNames.Kind kind = LeadNames.kind(words);
        if (kind == LeadNames.Kind.OTHER || !(coded || kind == LeadNames.Kind.ECG)) {
            return Optional.empty();
        }
        return LeadNames.standard(words)
                .or(() -> coded ? MdcCodes.lead(waveform.code()) : Optional.empty())
                .or(() -> Optional.of("ECG"));
    }

    private static Place place(Request request, Observation waveform) {
        if (request.bed().isEmpty()) {
            throw new UnusableMessageException("PV1-3 is empty; it must name the bed");
        }
        return new Place(
                request.bed(),
                request.instant(request.start().isEmpty() ? waveform.time() : request.start())
                        .orElseThrow(() -> new UnusableMessageException("OBR-7 must be the time of the first sample")));
    }

    /** A slower lead repeats its samples, and a shorter one ends in missing ones. */
    private static Waveforms joined(Place place, List<Lead> leads) {
        if (leads.size() > Layout.MAX_LEADS) {
            throw new UnusableMessageException("the message has over " + Layout.MAX_LEADS + " leads");
        }
        double rateHz = leads.stream().mapToDouble(Lead::rateHz).max().orElseThrow();
        List<double[]> values = leads.stream()
                .map(lead -> lead.microvolts().length == 0
                        ? lead.microvolts()
                        : SampleBlock.held(
                                lead.microvolts(), (int) Math.round(lead.microvolts().length * rateHz / lead.rateHz())))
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
