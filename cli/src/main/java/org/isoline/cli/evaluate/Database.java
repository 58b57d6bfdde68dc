package org.isoline.cli.evaluate;

import java.util.List;

/**
 * How one database is read for a protocol.
 *
 * @param annotator the ending of the annotation files
 * @param leads names or indices; empty for all
 */
record Database(String name, String annotator, List<String> leads) {
    @Override
    public String toString() {
        return name + " (" + annotator + "), " + (leads.isEmpty() ? "all leads" : "lead " + String.join(", ", leads));
    }
}
