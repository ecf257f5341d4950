package dev.homeward.bench.internal.studies;

import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import java.util.Random;

/** The kinds of scene in which an estimator can end far off without noticing. */
enum Trouble {
    /** A second robot joins with any guess or none, perhaps losing its odometry once. Half of these have wrong links. */
    JOINING {
        @Override
        void fill(Scene scene) {
            Random random = scene.random;
            scene.robust = random.nextBoolean();
            double wrongShare = scene.robust ? random.nextDouble(0.2) : 0;
            boolean firstIsWrong = scene.robust && random.nextBoolean();
            int steps = steps(scene, 40, 80);
            int joinsAt = random.nextInt(steps / 2);
            int gapAt = random.nextInt(3) == 0 ? joinsAt + steps / 2 : -1;
            scene.startSurveyed("a");
            for (int step = 0; step < joinsAt + steps; step++) {
                scene.drive("a");
                if (step == joinsAt || step == gapAt) {
                    start(scene, scene.anywhere(), random.nextInt(3));
                } else if (step > joinsAt) {
                    scene.drive("b");
                }
                if (step % scene.stepsPerLink == 0 && scene.usesLandmarks()) {
                    scene.link(scene.newest("a"), scene.newest("a"), false);
                }
                if (step % scene.stepsPerLink == 0 && step > joinsAt) {
                    scene.link(scene.newest("b"), scene.newest("a"), firstIsWrong || random.nextDouble() < wrongShare);
                    firstIsWrong = false;
                }
            }
        }

        private static void start(Scene scene, Pose2 at, int guess) {
            PoseId pose = scene.put("b", at);
            if (guess > 0) {
                scene.events.add(
                        new Event.Pose("b", pose.id(), guess == 1 ? scene.anywhere() : scene.noisy(at, 1, 0.5), false));
            }
        }
    },

    /** After a round that maps the floor, one step is too long, turns wrongly, or hides that the robot was carried. */
    SLIPPING {
        @Override
        void fill(Scene scene) {
            Random random = scene.random;
            scene.robust = true;
            int mapping = steps(scene, 30, 50);
            int faultAt = mapping + steps(scene, 15, 50);
            int steps = faultAt + steps(scene, 30, 60);
            scene.startSurveyed("a");
            for (int step = 1; step <= steps; step++) {
                if (step == faultAt) {
                    fault(scene);
                } else {
                    scene.drive("a");
                }
                PoseId pose = scene.newest("a");
                if (step % scene.stepsPerLink == 0
                        && (step > mapping || scene.usesLandmarks() || scene.sensor == Scene.Sensor.GPS)) {
                    scene.link(pose, new PoseId("a", random.nextInt(Math.min(mapping, step))), false);
                } else if (step % scene.stepsPerLink != 0
                        && step / scene.stepsPerLink == (faultAt - 1) / scene.stepsPerLink) {
                    scene.unknowable.add(pose);
                }
            }
        }

        private static void fault(Scene scene) {
            Random random = scene.random;
            Pose2 believed = scene.nextMotion("a");
            double sign = random.nextBoolean() ? 1 : -1;
            Pose2 actual = switch (random.nextInt(3)) {
                case 0 -> believed.compose(new Pose2(sign * random.nextDouble(1, 3), 0, 0));
                case 1 -> believed.compose(new Pose2(0, 0, sign * random.nextDouble(0.5, 2)));
                default -> scene.truth(scene.newest("a")).between(scene.anywhere());
            };
            scene.wrong.add(scene.drive("a", actual, believed));
        }
    },

    /** Odometry drifts by a radian or so between links, which come in short bursts. */
    DRIFTING {
        @Override
        void fill(Scene scene) {
            Random random = scene.random;
            scene.sigmaMetres *= 4;
            scene.sigmaRadians *= 8;
            scene.startSurveyed("a");
            for (int burst = random.nextInt(3, 7); burst > 0; burst--) {
                for (int left = steps(scene, 20, 50); left > 0; left--) {
                    scene.drive("a");
                }
                long before = scene.newest("a").id() / 2;
                for (int left = 8 * scene.stepsPerLink; left > 0; left--) {
                    scene.drive("a");
                    if (left % scene.stepsPerLink == 0) {
                        scene.link(scene.newest("a"), scene.viewNear(scene.newest("a"), "a", before), false);
                    }
                }
            }
        }
    };

    abstract void fill(Scene scene);

    Scene scene(long seed) {
        Scene scene = new Scene(seed);
        fill(scene);
        return scene;
    }

    static int steps(Scene scene, double leastMetres, double mostMetres) {
        return (int) (scene.random.nextDouble(leastMetres, mostMetres) / scene.stepMetres);
    }
}
