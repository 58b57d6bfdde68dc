/** The filter service. */
@NullMarked
package org.isoline.filter;

import org.jspecify.annotations.NullMarked;
