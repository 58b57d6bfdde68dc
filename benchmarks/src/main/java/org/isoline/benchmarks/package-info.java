/** The cost of the methods, measured with JMH beside a script that uses SciPy and PyWavelets. */
@NullMarked
package org.isoline.benchmarks;

import org.jspecify.annotations.NullMarked;
