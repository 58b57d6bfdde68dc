/** The protocols that measure the filters, and their test signals. */
@NullMarked
package org.isoline.evaluation.filter;

import org.jspecify.annotations.NullMarked;
