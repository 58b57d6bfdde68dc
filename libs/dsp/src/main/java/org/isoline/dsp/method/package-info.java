/** How a method describes itself and its parameters. */
@NullMarked
package org.isoline.dsp.method;

import org.jspecify.annotations.NullMarked;
