using BayesTucker;
using BayesTucker.IO;

namespace NightlyService;

/// <summary>Holds the current model. A model never changes, so any thread may predict while the next one is being made.</summary>
internal sealed class ModelKeeper(string path)
{
    private volatile SavedModel _current = ModelFile.Load(path);

    public Prediction Predict(params string[] labels) => _current.Predict(labels);

    /// <summary>Takes in the data so far. If this is cancelled or killed, the old model stays, in memory and on disk.</summary>
    public Task<Verdict> TakeAsync(TensorData data, CancellationToken cancellation) => Task.Run(
        () =>
        {
            var update = _current.Update(data, cancellation);
            update.Estimate.SaveAs(path, data, cancellation);
            _current = ModelFile.Load(path, cancellation);
            return update.Verdict;
        },
        cancellation);
}
