/** The worker: verticles that each poll, solve and commit one transaction a step. */
@NullMarked
package dev.homeward.app.internal.worker;

import org.jspecify.annotations.NullMarked;
