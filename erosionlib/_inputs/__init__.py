"""What every public function does with its arguments: check them, convert them, and warn of doubts."""
