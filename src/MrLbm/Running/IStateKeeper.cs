namespace MrLbm.Running;

/// <summary>An observer that saves the other observers' states, and hands them back when a run is resumed.</summary>
internal interface IStateKeeper
{
    /// <summary>Precedes the observers' start.</summary>
    /// <returns>What was saved with the state that the simulation has just come from, if anything.</returns>
    ISavedStates? Begin(Simulation simulation);
}

/// <summary>What the observers of a run have saved.</summary>
internal interface ISavedStates : IDisposable
{
    /// <summary>The state of that <see cref="Observer.StateName"/>, or null.</summary>
    BinaryReader? Section(string name);
}
