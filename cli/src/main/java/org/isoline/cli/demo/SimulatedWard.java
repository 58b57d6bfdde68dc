package org.isoline.cli.demo;

import java.util.List;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.isoline.cli.route.Source;
import org.isoline.simulator.Patient;

/** Simulated beds, each of which shows something. */
public final class SimulatedWard {
    private static final List<Case> CASES = List.of(
            new Case("sinus", 68, patient -> patient),
            new Case("wander", 76, patient -> patient.wanderUv(350)),
            new Case("hum", 84, patient -> patient.humUv(150, 50)),
            new Case("muscle", 104, patient -> patient.muscleUv(60)),
            new Case("bigeminy", 72, patient -> patient.ectopicEvery(2)),
            new Case("long-qt", 60, patient -> patient.qtcMs(530)),
            new Case("ectopic", 88, patient -> patient.ectopicEvery(9)),
            new Case(
                    "all-noise",
                    94,
                    patient -> patient.wanderUv(250).humUv(80, 60).muscleUv(35)));

    private record Case(String name, double bpm, UnaryOperator<Patient> trait) {}

    private SimulatedWard() {}

    public static List<Source> beds(int count) {
        return IntStream.range(0, count).mapToObj(SimulatedWard::bed).toList();
    }

    private static Source bed(int index) {
        Case shown = CASES.get(index % CASES.size());
        String id = String.format(Locale.ROOT, "bed-%02d-%s", index + 1, shown.name);
        Patient patient = new Patient(index)
                .muscleUv(6)
                .wanderUv(40)
                .heartRateBpm(seconds -> shown.bpm * (1 + 0.07 * StrictMath.sin(2 * Math.PI * seconds / 53 + index)));
        return new Source(
                id, id, () -> new SimulatedReader(shown.trait.apply(patient).simulate(), OptionalLong.empty()));
    }
}
