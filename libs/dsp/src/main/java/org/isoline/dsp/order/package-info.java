/** Puts the chunks of a recording in order. */
@NullMarked
package org.isoline.dsp.order;

import org.jspecify.annotations.NullMarked;
