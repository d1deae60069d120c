using BayesTucker.Mpi.Tests;

// Ranks wait for each other, so jobs that compete for the processors are slower together than in turn.
[assembly: CollectionBehavior(DisableTestParallelization = true)]

return args is ["rank", var script]
    ? LibraryTests.Play(script)
    : await Xunit.Runner.InProc.SystemConsole.ConsoleRunner.Run(args);
