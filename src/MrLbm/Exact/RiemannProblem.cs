namespace MrLbm.Exact;

/// <summary>A state of a gas.</summary>
internal readonly record struct Gas(double Density, double Velocity, double Pressure)
{
    /// <summary>The state as a mirror shows it, which turns a wave to the right into one to the left.</summary>
    public Gas Mirrored => this with { Velocity = -Velocity };
}

/// <summary>
/// Two states of a gas that meet. A shock or a rarefaction runs into each, and behind them both sides have the same
/// pressure and velocity, unless the gas parts and leaves a vacuum.
/// </summary>
internal sealed class RiemannProblem
{
    private readonly double gamma;
    private readonly Func<Gas, double, double> shockedDensity;

    // The right side is kept mirrored, so that every wave runs to the left.
    private readonly (Gas Ahead, Gas Behind) left, right;

    /// <param name="gamma">In a rarefaction, the pressure goes as the density to this power.</param>
    /// <param name="left">The state below the jump.</param>
    /// <param name="right">The state above it.</param>
    /// <param name="shockedDensity">The density of a state that a shock has brought to a pressure.</param>
    public RiemannProblem(double gamma, Gas left, Gas right, Func<Gas, double, double> shockedDensity)
    {
        (this.gamma, this.shockedDensity) = (gamma, shockedDensity);
        var (low, high) = (0.0, Math.Max(left.Pressure, right.Pressure));
        while (Collide(high))
            high *= 2;
        for (var middle = high / 2; low < middle && middle < high; middle = (low + high) / 2)
            (low, high) = Collide(middle) ? (middle, high) : (low, middle);
        (this.left, this.right) = ((left, Behind(left, low)), (right.Mirrored, Behind(right.Mirrored, low)));

        // Whether the two sides still run into each other when both have this pressure.
        bool Collide(double pressure) =>
            Behind(left, pressure).Velocity + Behind(right.Mirrored, pressure).Velocity > 0;
    }

    /// <summary>The state on the ray <c>x / t = ray</c>.</summary>
    public Gas At(double ray) => ray < left.Behind.Velocity
        ? InWave(left.Ahead, left.Behind, ray)
        : InWave(right.Ahead, right.Behind, -ray).Mirrored;

    private Gas InWave(Gas ahead, Gas behind, double ray)
    {
        if (behind.Density > ahead.Density)
        {
            var shock = behind.Velocity
                - ahead.Density * (ahead.Velocity - behind.Velocity) / (behind.Density - ahead.Density);
            return ray < shock ? ahead : behind;
        }

        var sound = Sound(ahead);
        if (ray <= ahead.Velocity - sound)
            return ahead;
        if (ray >= behind.Velocity - Sound(behind))
            return behind;

        // In the fan, u - c is the ray and u + 2 c / (gamma - 1) is constant.
        var local = Math.Max(0, (2 * sound + (gamma - 1) * (ahead.Velocity - ray)) / (gamma + 1));
        return Behind(ahead, ahead.Pressure * Math.Min(1, Math.Pow(local / sound, 2 * gamma / (gamma - 1))));
    }

    /// <summary>What a wave to the left leaves behind it, if it brings a state to this pressure.</summary>
    private Gas Behind(Gas ahead, double pressure)
    {
        if (pressure > ahead.Pressure)
        {
            var density = shockedDensity(ahead, pressure);
            var loss = Math.Sqrt((pressure - ahead.Pressure) * Math.Max(0, 1 / ahead.Density - 1 / density));
            return new(density, ahead.Velocity - loss, pressure);
        }

        var expanded = new Gas(ahead.Density * Math.Pow(pressure / ahead.Pressure, 1 / gamma), 0, pressure);
        return expanded with { Velocity = ahead.Velocity + 2 * (Sound(ahead) - Sound(expanded)) / (gamma - 1) };
    }

    private double Sound(Gas gas) => gas.Density > 0 ? Math.Sqrt(gamma * gas.Pressure / gas.Density) : 0;
}
