package org.isoline.cli.evaluate;

import java.util.List;

/**
 * How one database is read for a protocol.
 *
 * @param signals the database that holds the signals, if this one has only labels
 * @param annotator the ending of the annotation files
 * @param leads names or indices; empty for all
 */
record Database(String name, String signals, String annotator, List<String> leads) {
    static final Database QTDB = new Database("qtdb", "q1c", List.of());
    static final Database LUDB = new Database("ludb", "ii", List.of("ii"));

    Database(String name, String annotator, List<String> leads) {
        this(name, name, annotator, leads);
    }

    @Override
    public String toString() {
        return name + " (" + annotator + "), " + (leads.isEmpty() ? "all leads" : "lead " + String.join(", ", leads));
    }
}
