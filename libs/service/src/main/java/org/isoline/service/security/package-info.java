/** Who may use the HTTP routes of a service. */
@NullMarked
package org.isoline.service.security;

import org.jspecify.annotations.NullMarked;
