namespace MrLbm;

internal static class Tune
{
    public static int Get(string name, int value) =>
        int.TryParse(Environment.GetEnvironmentVariable(name), out var given) ? given : value;
}
