/** Signal blocks. Each is causal, keeps its own state, and sums in an order that chunk borders cannot change. */
@NullMarked
package org.isoline.dsp.block;

import org.jspecify.annotations.NullMarked;
