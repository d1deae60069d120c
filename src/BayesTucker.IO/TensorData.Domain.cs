namespace BayesTucker.IO;

public sealed partial class TensorData
{
    /// <summary>
    /// A tensor of the data's shape that is 1 where values can exist and 0 elsewhere, such as on land; null if no
    /// <see cref="ReadOptions.Domain"/> was given. Entries outside it are NaN, and stay so in whatever is written like this data.
    /// </summary>
    public DenseTensor? Domain => field ??= Annotations.Domain?.Indicator();
}
