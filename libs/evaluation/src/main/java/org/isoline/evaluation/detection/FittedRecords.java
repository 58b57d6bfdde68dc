package org.isoline.evaluation.detection;

import java.util.Arrays;
import org.isoline.dsp.network.LeadNetwork;

/** The committed list of the records that the networks of detection are fitted on. */
public final class FittedRecords {
    private static final String LIST = LeadNetwork.fittedRecords();

    private FittedRecords() {}

    public static boolean isHeldOut(String database, String record) {
        return LIST.lines()
                .map(line -> Arrays.asList(line.split(" ", -1)))
                .noneMatch(words -> words.get(0).equals(database) && words.lastIndexOf(record) > 0);
    }
}
