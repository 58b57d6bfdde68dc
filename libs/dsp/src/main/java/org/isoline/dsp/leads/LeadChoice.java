package org.isoline.dsp.leads;

import java.util.Comparator;
import java.util.List;
import java.util.function.Function;

/**
 * The rule for choosing leads. A lead's merit is the size of its wave times the cube of its quality. So a noisy lead
 * loses to a small, clean one, and among clean leads the largest win, for an ectopic beat may hardly show in the others.
 */
public final class LeadChoice {
    // Shares of the best lead's merit.
    private static final double GOOD_ENOUGH = 0.3;
    private static final double GOOD_ENOUGH_TO_STAY = 0.15;

    private LeadChoice() {}

    /** At most so many leads, the best first. */
    public static <T> List<T> best(List<T> leads, int most, Function<T, LeadQuality> quality) {
        record Rated<L>(L lead, double merit) {}
        return leads.stream()
                .map(lead -> new Rated<>(lead, merit(quality.apply(lead))))
                .sorted(Comparator.comparingDouble(rated -> -rated.merit()))
                .limit(most)
                .map(Rated::lead)
                .toList();
    }

    /** For a mark that must not jump between leads: the first lead that is not much worse than the best. */
    public static <T> int steady(List<T> leads, int current, Function<T, LeadQuality> quality) {
        List<LeadQuality> qualities = leads.stream().map(quality).toList();
        double best = qualities.stream().mapToDouble(LeadChoice::merit).max().orElseThrow();
        for (LeadQuality lead : qualities) {
            if (merit(lead) >= (lead.lead() == current ? GOOD_ENOUGH_TO_STAY : GOOD_ENOUGH) * best) {
                return lead.lead();
            }
        }
        return current;
    }

    private static double merit(LeadQuality lead) {
        return lead.sizeUv() * lead.value() * lead.value() * lead.value();
    }
}
