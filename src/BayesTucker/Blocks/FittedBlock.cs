namespace BayesTucker.Blocks;

/// <summary>What is known of one block, apart from its entries.</summary>
/// <param name="Observed">The number of observed entries that it owns.</param>
/// <param name="Level">Their mean.</param>
/// <param name="Spread">Their standard deviation.</param>
/// <param name="Rank">Its model's rank. This is empty if it needed no model, or had too few entries for one.</param>
/// <param name="NoiseStd">Its noise level.</param>
/// <param name="LowerBound">Its model's lower bound.</param>
/// <param name="Iterations">Its number of sweeps.</param>
/// <param name="Converged">False if its sweeps ran out.</param>
internal sealed record BlockRecord(
    int Observed, double Level, double Spread, int[] Rank, double NoiseStd, double LowerBound, int Iterations, bool Converged);

/// <summary>A finished block, over the box that it was fitted to.</summary>
/// <param name="Record">Its summary.</param>
/// <param name="Mean">Each entry's predictive mean, or NaN where the block knows nothing.</param>
/// <param name="Std">Each entry's predictive standard deviation with the noise, or NaN where the block cannot tell.</param>
internal sealed record FittedBlock(BlockRecord Record, double[] Mean, double[] Std);
