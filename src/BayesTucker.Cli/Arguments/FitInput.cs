using BayesTucker.IO;

namespace BayesTucker.Cli.Arguments;

/// <summary>The data that a verb fits.</summary>
/// <param name="Data">Its labels, and its entries too unless they are on <paramref name="Disk"/>.</param>
/// <param name="Disk">Its file, if that is streamed or shared among ranks.</param>
/// <param name="Threads">This rank's share of the processors, if there are ranks.</param>
/// <param name="Cancellation">Stops the reading of its companions.</param>
internal sealed record FitInput(TensorData Data, DiskTensor? Disk, int? Threads, CancellationToken Cancellation) : IDisposable
{
    public TensorSource Source => Disk?.Source ?? Data.Source;

    /// <summary>True in the one process that writes what is not shared.</summary>
    public bool IsFirst => Disk?.IsFirst ?? true;

    public void Dispose() => Disk?.Dispose();
}
