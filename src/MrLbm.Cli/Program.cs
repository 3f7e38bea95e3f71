using MrLbm.Cli;

return Tool.Run(args, new Terminal(Console.Out, Console.Error, IsInteractive: !Console.IsOutputRedirected));
