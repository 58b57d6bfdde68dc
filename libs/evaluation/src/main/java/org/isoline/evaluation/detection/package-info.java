/** Scores R waves and T ends against a database's labels. */
@NullMarked
package org.isoline.evaluation.detection;

import org.jspecify.annotations.NullMarked;
