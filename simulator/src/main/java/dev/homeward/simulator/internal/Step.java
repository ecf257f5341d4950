package dev.homeward.simulator.internal;

import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.MapEvent;
import java.util.List;

/**
 * One new pose of one robot.
 *
 * @param time seconds since the simulation began
 * @param deadReckoned where odometry alone puts the pose
 * @param events the event that creates the pose, then what the robot says and measures there
 */
public record Step(double time, String map, PoseId pose, Pose2 truth, Pose2 deadReckoned, List<MapEvent> events) {}
