/** The study of beat averaging, repeated. */
@NullMarked
package org.isoline.evaluation.averaging;

import org.jspecify.annotations.NullMarked;
