using BayesTucker.Tensors;

namespace BayesTucker.Mixings;

/// <summary>Gives each entry the members' weights, and the factor on the standard deviation of their mixture.</summary>
internal abstract record Mixing
{
    /// <summary>The mode whose slices are channels, if there is one.</summary>
    public virtual int? ChannelMode => null;

    /// <summary>Writes the weights, and returns the factor.</summary>
    public abstract double At(int[] index, Span<double> weights);

    public abstract void Write(NamedArrays arrays);
}
