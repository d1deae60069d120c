using BayesTucker.Training;

namespace BayesTucker;

/// <summary>How the data of a <see cref="FittedModel.Refit"/> relates to the data that the model saw.</summary>
public sealed class Refitting
{
    internal Refitting()
    {
    }

    /// <summary>
    /// True if the new model will be tested on entries that the old one saw. It may then keep the old settings, but must not
    /// start from anything that was fitted to the values.
    /// </summary>
    public bool IsForTest { get; internal init; }

    /// <summary>After an update, for each mode, where the model's indices are now. Otherwise null, and none has moved.</summary>
    public IReadOnlyList<IReadOnlyList<int>>? Places => Moved?.Places;

    internal IndexMap? Moved { get; init; }

    /// <summary>True if a longer fit would be felt: the model answers alone, or the data has grown much.</summary>
    internal bool IsThorough { get; init; }
}
