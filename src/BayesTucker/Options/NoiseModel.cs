namespace BayesTucker;

/// <summary>How the noise may vary between entries. <see cref="Slice"/> and <see cref="Robust"/> can be combined.</summary>
[Flags]
public enum NoiseModel
{
    /// <summary>One Gaussian noise level for every entry, as in the paper.</summary>
    Gaussian = 0,

    /// <summary>Each index of each mode has a noise level of its own.</summary>
    Slice = 1,

    /// <summary>Student-t noise, so that outliers lose their pull. Its degrees of freedom are learnt, from 4 up.</summary>
    Robust = 2,
}
