package org.isoline.formats.result;

/** A file of one kind of result. */
interface RecordWriter<T> extends AutoCloseable {
    void write(T result);

    @Override
    void close();
}
