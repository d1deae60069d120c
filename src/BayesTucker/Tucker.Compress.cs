using BayesTucker.Compressing;

namespace BayesTucker;

public static partial class Tucker
{
    /// <summary>
    /// The smallest Tucker tensor found within a relative error of the data. A file that is larger than memory is read slab
    /// by slab. Unlike a fit, this keeps as much of the noise as the error demands, and gives no error bars.
    /// </summary>
    /// <param name="data">A value for every entry. For a list, see <see cref="TensorSource.WithAbsentAsZero"/>.</param>
    /// <param name="error">The largest ‖data − result‖ / ‖data‖ to allow, from 1e-5 to below 1.</param>
    /// <param name="options">The threads and the memory to use.</param>
    /// <param name="cancellation">Ends the work early, with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ArgumentException">An entry is missing or infinite, or the error is out of range.</exception>
    /// <exception cref="InsufficientMemoryException">At this error, too much of the data would stay in memory.</exception>
    /// <example><code>
    /// DenseTensor data = TensorFile.Read("clean.npy").ToDense();
    /// CompressedTensor small = Tucker.Compress(data, error: 0.2);
    /// small.SaveAs("small.npz");
    /// Console.WriteLine($"{small.StoredCount} numbers for {data.Length}");
    /// </code></example>
    public static CompressedTensor Compress(
        TensorSource data, double error, CompressionOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        return Compressor.Compress(data.Data with { Cancellation = cancellation }, error, options ?? new());
    }
}
