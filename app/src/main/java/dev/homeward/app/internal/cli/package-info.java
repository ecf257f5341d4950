/** What all commands share: options, their defaults, errors, exit statuses and progress. */
@NullMarked
package dev.homeward.app.internal.cli;

import org.jspecify.annotations.NullMarked;
