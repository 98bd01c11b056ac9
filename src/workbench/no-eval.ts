import { z } from "zod";

// The page's security policy forbids eval, which zod would otherwise try as the first schema is declared.
z.config({ jitless: true });
