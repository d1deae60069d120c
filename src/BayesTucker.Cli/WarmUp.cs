namespace BayesTucker.Cli;

/// <summary>
/// The SIMD kernels are compiled at first use, for the processor at hand. A toy fit on a spare core gets that done while
/// the command line is parsed and the input is read. Nothing waits for it, and no result depends on it.
/// </summary>
internal static class WarmUp
{
    /// <summary>Wide enough for the kernels to take the paths that they take on real data.</summary>
    private const int Size = 26, Rank = 20, RankWithGaps = 10;

    /// <summary>Starts it if the command is a fit that may use a second core.</summary>
    public static void Start(string[] args)
    {
        if (args is ["decompose" or "complete" or "evaluate" or "update", ..] && Environment.ProcessorCount > 1
            && !HasNoSpareCore(args))
        {
            new Thread(() => Fit(withGaps: args[0] != "decompose")) { IsBackground = true }.Start();
        }
    }

    private static bool HasNoSpareCore(string[] args) =>
        args.Zip(args.Skip(1)).Contains(("--threads", "1")) || args.Contains("--threads=1") || args.Contains("--mpi");

    private static void Fit(bool withGaps)
    {
        var random = new Random(0);
        double[] values = new double[Size * Size * Size];
        for (int e = 0; e < values.Length; e++)
        {
            values[e] = withGaps && random.Next(4) > 0 ? double.NaN : Math.Sin(e) + (0.1 * random.NextDouble());
        }

        try
        {
            // Further sweeps would prune, and keep the core busy with kernels for low ranks that the fit may never need.
            var options = new TuckerOptions { Threads = 1, MaxIterations = 2, Rank = [withGaps ? RankWithGaps : Rank] };
            Tucker.Decompose(DenseTensor.Wrap(values, Size, Size, Size), options).Reconstruct();
        }
        catch (OutOfMemoryException)
        {
            // The real fit reports that.
        }
    }
}
