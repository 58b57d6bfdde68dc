package org.isoline.formats.result;

import org.isoline.dsp.Chunk;

/** Picks one of the three signals for a writer. */
record SignalProduct(Product product, SignalWriter writer) implements ResultWriter {
    @Override
    public void raw(Chunk chunk) {
        take(Product.RAW, chunk);
    }

    @Override
    public void filtered(Chunk chunk) {
        take(Product.FILTERED, chunk);
    }

    @Override
    public void averaged(Chunk chunk) {
        take(Product.AVERAGED, chunk);
    }

    private void take(Product kind, Chunk chunk) {
        if (kind == product) {
            writer.write(chunk);
        }
    }

    @Override
    public void close() {
        writer.close();
    }
}
