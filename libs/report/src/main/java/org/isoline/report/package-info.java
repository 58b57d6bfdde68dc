/** The HTML report of one recording. */
@NullMarked
package org.isoline.report;

import org.jspecify.annotations.NullMarked;
