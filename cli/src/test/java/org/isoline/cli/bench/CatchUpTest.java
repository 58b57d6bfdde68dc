package org.isoline.cli.bench;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class CatchUpTest {
    @Test
    void itCountsToTheLastLateResultFromTheStartOrFromTheEndOfAStall() {
        CatchUp catchUp = new CatchUp();
        catchUp.tick(5);
        catchUp.result(1, 5);
        catchUp.result(5, 6);
        assertThat(catchUp.stallSeconds()).isZero();
        assertThat(catchUp.seconds()).isEqualTo(5);

        catchUp.tick(35);
        assertThat(catchUp.seconds()).isZero();
        catchUp.result(6, 40);
        catchUp.result(45, 47);
        catchUp.result(48, 49);

        assertThat(catchUp.stallSeconds()).isEqualTo(30);
        assertThat(catchUp.seconds()).isEqualTo(12);
    }
}
