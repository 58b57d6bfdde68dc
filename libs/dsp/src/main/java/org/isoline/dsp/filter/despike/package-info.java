/** Filters of impulses. */
@NullMarked
package org.isoline.dsp.filter.despike;

import org.jspecify.annotations.NullMarked;
