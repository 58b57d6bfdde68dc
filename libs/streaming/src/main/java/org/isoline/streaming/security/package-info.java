/** Who may reach a service, and what they may do there. */
@NullMarked
package org.isoline.streaming.security;

import org.jspecify.annotations.NullMarked;
