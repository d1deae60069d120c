namespace BayesTucker.Field;

/// <summary>The kernel of the whole field, and kernels for the kinds of place in it, such as edges that run one way.</summary>
/// <param name="Kernels">The whole field's comes first, and may be the only one.</param>
/// <param name="Shares">The prior probability of each.</param>
/// <param name="Bandwidth">The distance within which readings tell a place's kind and scale.</param>
/// <param name="UsualVariance">For each channel, the mean variance of one reading given the others.</param>
internal sealed record KernelMixture(FieldKernel[] Kernels, double[] Shares, double Bandwidth, double[] UsualVariance)
{
    /// <summary>
    /// The degrees of freedom of a place's own scale. Four is the usual choice for heavy tails with a finite variance.
    /// </summary>
    public const double Freedom = 4;

    public FieldKernel Whole => Kernels[0];
}
