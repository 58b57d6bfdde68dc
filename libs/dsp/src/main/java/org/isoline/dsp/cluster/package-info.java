/** Beat clustering: sorts beats by their shape, and keeps the running mean of each. */
@NullMarked
package org.isoline.dsp.cluster;

import org.jspecify.annotations.NullMarked;
