/** Beat averaging with filtered residues. */
@NullMarked
package org.isoline.dsp.averaging;

import org.jspecify.annotations.NullMarked;
