namespace BayesTucker;

/// <summary>How well the readings of one channel were predicted when they were hidden, in that channel's own unit.</summary>
/// <param name="Channel">The channel.</param>
/// <param name="Count">The number of its readings that were tested.</param>
/// <param name="Rmse">The root mean square error.</param>
/// <param name="Bias">The mean error, which is above zero if the predictions are too high.</param>
/// <param name="Coverage">The share of the readings that lay in their 95% intervals.</param>
/// <param name="InterpolationRmse">
/// The root mean square error of a straight line across each gap. Only an <see cref="Evaluation"/> of a series has it.
/// </param>
public readonly record struct ChannelError(
    ChannelIndex Channel, int Count, double Rmse, double Bias, double Coverage, double? InterpolationRmse = null);
