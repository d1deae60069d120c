using BayesTucker.Outcomes;
using BayesTucker.Tensors;

namespace BayesTucker.Ensemble;

/// <summary>Gives each entry the members' weights, and the factor on the standard deviation of their mixture.</summary>
internal abstract record Mixing
{
    /// <summary>The mode whose slices are channels, if there is one.</summary>
    public virtual int? ChannelMode => null;

    /// <summary>How the weights heed the members' own error bars, if they do.</summary>
    public Caution? Caution { get; init; }

    /// <summary>What the held-out readings showed of the whole distribution. Blends of formats 1 and 2 kept none.</summary>
    public OutcomeModel? Outcomes { get; init; }

    /// <summary>False for an entry in a kind of gap that the test lacked.</summary>
    public virtual bool IsTested(int[] index) => true;

    /// <summary>Writes the weights, and returns the factor.</summary>
    /// <param name="index">The entry.</param>
    /// <param name="weights">Holds what the <see cref="Caution"/> adds to each member's score, and gets its weight.</param>
    public abstract double At(int[] index, Span<double> weights);

    public abstract void Write(NamedArrays arrays);
}
