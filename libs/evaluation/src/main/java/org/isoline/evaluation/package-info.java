/** Scores and test signals. */
@NullMarked
package org.isoline.evaluation;

import org.jspecify.annotations.NullMarked;
